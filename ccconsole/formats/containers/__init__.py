"""Files that contain other files: archives, mail and web pages."""
