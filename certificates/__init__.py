"""The trusted base: exact models, file readers, certificates and their checker."""
