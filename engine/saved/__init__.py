"""What is kept on disk: studies, and the finished runs of a batch."""
