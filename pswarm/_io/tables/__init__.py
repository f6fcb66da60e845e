"""Readers for CSV and spreadsheet layouts: edge lists, matrices, enrollments and the like."""
