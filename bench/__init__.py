"""The benchmark and the demo. scripts/bench and scripts/demo run them."""
