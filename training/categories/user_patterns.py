"""The patterns that the user gave, as training holds them.

A model keeps them unchanged beside the grammar that it decodes with, so that it can be estimated again on an update.
"""

from typing import NamedTuple

from ...decoding.categories.grammar import MEMORY, Patterns
from ...modelfile import Contents
from ...settings import CategorySettings


class Categories(NamedTuple):
    """The user's patterns as ids, with the settings that list their labels (categories) and regular expressions."""

    patterns: Patterns
    settings: CategorySettings

    def put(self, contents: Contents) -> None:
        """Store them in a model."""
        contents.put("categories/given", self.patterns)
        contents.settings.categories = self.settings

    @staticmethod
    def of(contents: Contents) -> "Categories":
        """Read them from a model, without the label that the `cascade` recipe adds for its translation memory."""
        settings = contents.settings.categories or CategorySettings()
        labels = [name for name in settings.labels if name != MEMORY]
        return Categories(contents.get("categories/given", Patterns), settings.but(labels=labels))
