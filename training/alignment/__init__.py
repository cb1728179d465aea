"""Before the method: links between the words of each pair."""
