# Docker Compose, which checks a file against its schema without a Docker engine.
conda_forge docker-compose=5
