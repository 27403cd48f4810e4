"""The grid stage: the bytes of a text file or a workbook, as rows of text cells."""
