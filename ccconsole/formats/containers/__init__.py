"""Files that contain other files: archives, mail, web pages and workbooks."""
