"""The one search loop, and the parts that an algorithm is made of."""
