"""What reports say, as plain text that any medium can lay out."""
