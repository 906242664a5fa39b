"""What a column is, judged by its cells as well as by the words in its header."""
