//! Budgets, tables and models.
