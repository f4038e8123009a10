"""What papermill and nbconvert need for a TypeScript notebook. Each finds its module by an entry point."""
