"""What a question returns: frozen answers that hold their game and can check their own proof."""
