# Needs three secrets, which docs/installing.md describes.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: waypost
spec:
  replicas: 3
  strategy:
    rollingUpdate:
      maxUnavailable: 0
  selector:
    matchLabels:
      app.kubernetes.io/name: waypost
  template:
    metadata:
      labels:
        app.kubernetes.io/name: waypost
    spec:
      automountServiceAccountToken: false
      # Kubernetes would otherwise set variables that begin with WAYPOST_, as settings do.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 7420
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: waypost
          image: waypost:0.1.0
          # With no limit on CPU, the default counts all the cores of the node.
          args:
            - --io-threads=2
            - --workers=2
            - --long-searches=4
            - --max-connection-age-seconds=60
            - --tls-cert=/etc/waypost/tls/tls.crt
            - --tls-key=/etc/waypost/tls/tls.key
            - --tokens=/etc/waypost/access/tokens
          env:
            - name: WAYPOST_STORE
              valueFrom:
                secretKeyRef:
                  name: waypost-store
                  key: url
          ports:
            - name: grpc
              containerPort: 7420
            - name: http
              containerPort: 7421
          # A continent of 255 MB of tiles takes 0.5 GiB. An upload, a download or a migration of
          # it takes up to 1.6 GiB more, the cache and plans 0.75 GiB, and the server keeps itself
          # to 72% of the limit during such work. Add your other graphs.
          resources:
            requests:
              cpu: "2"
              memory: 6Gi
            limits:
              memory: 6Gi
          startupProbe:
            httpGet: {path: /livez, port: http, scheme: HTTPS}
            periodSeconds: 2
            failureThreshold: 300
          readinessProbe:
            httpGet: {path: /readyz, port: http, scheme: HTTPS}
            periodSeconds: 5
          livenessProbe:
            httpGet: {path: /livez, port: http, scheme: HTTPS}
            timeoutSeconds: 5
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - name: tls
              mountPath: /etc/waypost/tls
            - name: tokens
              mountPath: /etc/waypost/access
      volumes:
        - name: tls
          secret:
            secretName: waypost-tls
            defaultMode: 288 # 0440
        - name: tokens
          secret:
            secretName: waypost-tokens
            defaultMode: 288
