\echo Use "CREATE EXTENSION spatiotemporal" to load this file. \quit

