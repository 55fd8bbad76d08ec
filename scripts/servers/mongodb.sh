conda_forge mongodb=8.0
