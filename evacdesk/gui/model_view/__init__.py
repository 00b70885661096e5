"""The building in three dimensions, with the same moving bars as the plan."""
