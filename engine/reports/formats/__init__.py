"""Any table or document as CSV, Excel, PowerPoint or HTML."""
