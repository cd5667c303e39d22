"""Every model, declared once."""

from xl_lotsize.catalog.stock_plans import ALPHA

MODELS = {model.name: model for model in (ALPHA,)}
