"""Why a core is empty, in groups that a person can follow."""
