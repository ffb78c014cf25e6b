"""What is fitted at the wells: rock physics, ties, wavelets, the background, the prior and the noise."""
