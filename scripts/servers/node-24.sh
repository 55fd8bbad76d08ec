# The newest long-term Node, to try the package on.
conda_forge nodejs=24
