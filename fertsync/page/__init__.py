"""What notebooks write with."""
