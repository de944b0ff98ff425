# Headless, so that a client finds every replica in DNS and spreads its calls over them.
apiVersion: v1
kind: Service
metadata:
  name: waypost
spec:
  clusterIP: None
  selector:
    app.kubernetes.io/name: waypost
  ports:
    - name: grpc
      port: 7420
    - name: http
      port: 7421
