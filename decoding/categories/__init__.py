"""Categories and translation memory: cascades of bilingual patterns (Vogel and Ney 2000)."""
