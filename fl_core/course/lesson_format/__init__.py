"""What a lesson's file says, and the runs and figures that it asks for. ``pages`` shows the result."""
