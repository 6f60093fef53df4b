"""A Frame message resolved into members, hinges, struts, masses and loads. It knows no solver and no analysis."""
