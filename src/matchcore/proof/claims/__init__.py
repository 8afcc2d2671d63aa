"""One kind of claim a file. Each opens with what it proves, and raises `ProofError` where that does not follow."""
