"""One small reader for each format that an agency or a program defines, and what only they share."""
