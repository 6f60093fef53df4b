"""What each RPC does, in a folder named for it. What several share and none owns stands beside them."""
