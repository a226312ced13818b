"""Results for people: terminal tables, plots in one style, and self-contained HTML pages.

Every string is shown as text, never read as markup, mathtext or terminal codes. Equal content gives equal bytes.
"""
