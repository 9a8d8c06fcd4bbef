"""Serious workers' compensation claims: deaths and permanent total disabilities, simulated from their causes."""
