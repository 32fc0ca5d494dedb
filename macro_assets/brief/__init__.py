"""One edition goes in, and the PDF, the workbook and the report's first part come out."""
