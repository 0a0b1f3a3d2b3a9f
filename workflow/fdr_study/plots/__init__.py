"""Figures. They only draw what other rules computed."""
