"""Program to solution. The only package that imports OR-Tools."""
