"""Invoices, from receipt to payment."""
