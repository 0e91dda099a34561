"""What the design codes share with each other, and with the methods that borrow from them."""
