"""Demand over spans of periods: its distributions and its forecasts."""
