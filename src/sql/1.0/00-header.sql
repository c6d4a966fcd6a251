\echo Use "CREATE EXTENSION range3d" to load this file. \quit

