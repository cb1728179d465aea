"""Files and folders: telling their formats, translating them, and finding what a project's catalogues lack."""
