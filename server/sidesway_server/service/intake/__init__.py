"""From the bytes on the wire to a checked request, within the memory that the queue allows it."""
