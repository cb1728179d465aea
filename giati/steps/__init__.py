"""The three steps of the method as public functions, and the plain Python values between them."""
