"""Every model, declared once."""

from xl_lotsize.catalog.stock_plans import ALPHA, PROFIT, WW

#: What a sheet or a file can be planned with.
MODELS = {model.name: model for model in (ALPHA, PROFIT, WW)}
#: What a formula can call: the models, and what builds their inputs.
FORMULAS = {model.name: model for model in (*MODELS.values(),)}
