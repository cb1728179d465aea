"""The user's patterns, as training holds them and a model keeps them."""

from typing import NamedTuple

from ...decoding.categories.grammar import MEMORY, Patterns
from ...modelfile import Contents
from ...settings import CategorySettings


class Categories(NamedTuple):
    patterns: Patterns
    settings: CategorySettings

    def put(self, contents: Contents) -> None:
        contents.put("categories/given", self.patterns)
        contents.settings.categories = self.settings

    @staticmethod
    def of(contents: Contents) -> "Categories":
        settings = contents.settings.categories or CategorySettings()
        labels = [name for name in settings.labels if name != MEMORY]
        return Categories(contents.get("categories/given", Patterns), settings.but(labels=labels))
