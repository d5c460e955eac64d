"""What jurors write about an application. `scoring` says who may write and read it."""
