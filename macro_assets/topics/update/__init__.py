"""The outlook between National Accounts, and the path that markets price."""
