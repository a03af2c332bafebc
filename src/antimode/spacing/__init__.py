"""The paper's analysis of a sample's spacing."""
