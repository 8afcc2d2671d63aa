"""Figures. A scene says what to show, a drawing says where, and one module for each format writes it down."""
