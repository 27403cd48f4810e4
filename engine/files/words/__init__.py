"""What the words of headings and cells mean: units, kinds of rows, currencies and locales."""
