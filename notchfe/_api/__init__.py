"""The public functions, and their results: numbers, and the page that is made from them."""
