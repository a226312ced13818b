"""Adapters that turn scipy's arrays and the models of modelling tools into exact models, and hand answers back."""
