global:
  scrape_interval: 10s

scrape_configs:
  - job_name: waypost
    static_configs:
      - targets: ["replica-1:7421", "replica-2:7421"]
