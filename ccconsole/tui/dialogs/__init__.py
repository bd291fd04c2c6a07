"""Forms, menus and documents, which open over the screen and take the keys until they close."""
