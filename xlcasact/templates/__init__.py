"""The template workbooks that come with xlcasact, and the papers' cases that they are checked against."""
