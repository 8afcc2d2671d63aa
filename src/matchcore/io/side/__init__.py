"""Tables beside a game, which give each player or owner one thing: a number or an owner."""
