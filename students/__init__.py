"""Students, their ranked candidacies and the pages where they apply."""
