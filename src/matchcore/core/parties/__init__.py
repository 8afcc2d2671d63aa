"""Games among owners, or among a few players of any capacities: coalitions are valued only as they are needed."""
