apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: actorgeo-seed
spec:
  serviceName: actorgeo-seeds
  replicas: 1
  # Any seed can found the cluster, so none waits for another.
  podManagementPolicy: Parallel
  selector:
    matchLabels: {app.kubernetes.io/name: actorgeo, app.kubernetes.io/component: seed}
  template:
    metadata:
      labels: {app.kubernetes.io/name: actorgeo, app.kubernetes.io/component: seed}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      # Leaving takes seconds, unless it must wait for a lost member to be removed first.
      terminationGracePeriodSeconds: 60
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        runAsGroup: 1654
        fsGroup: 1654
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: seed
          image: actorgeo
          args:
            - seed
            - --host=$(POD_NAME).actorgeo-seeds
            - --bind=$(POD_IP)
            - --port=7300
            - --blob-port=7301
            - --seeds=$(SEEDS)
            - --http=*:7380
            - --tls=/etc/actorgeo/tls
            - --https=/etc/actorgeo/tls
            - --keep-days=30
          env:
            - name: POD_NAME
              valueFrom: {fieldRef: {fieldPath: metadata.name}}
            - name: POD_IP
              valueFrom: {fieldRef: {fieldPath: status.podIP}}
            - name: ACTORGEO_TOKEN
              valueFrom: {secretKeyRef: {name: actorgeo-api, key: token}}
          envFrom:
            - configMapRef: {name: actorgeo-cluster}
          ports:
            - {name: remoting, containerPort: 7300}
            - {name: blobs, containerPort: 7301}
            - {name: http, containerPort: 7380}
          startupProbe:
            httpGet: {path: /healthz, port: http, scheme: HTTPS}
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /healthz, port: http, scheme: HTTPS}
            timeoutSeconds: 5
            failureThreshold: 6
          # A seed whose store is full stays in the service, or nobody could delete a job to make room.
          readinessProbe:
            httpGet: {path: "/readyz?exclude=space", port: http, scheme: HTTPS}
            periodSeconds: 3
            timeoutSeconds: 3
          resources:
            requests: {cpu: "1", memory: 2Gi}
            limits: {memory: 4Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tls, mountPath: /etc/actorgeo/tls, readOnly: true}
            - {name: scratch, mountPath: /tmp}
      volumes:
        - name: tls
          secret: {secretName: actorgeo-tls}
        - name: scratch
          emptyDir: {}
---
# Gives each seed a name that lasts. The names must resolve before the seeds are ready, or they could never join.
apiVersion: v1
kind: Service
metadata:
  name: actorgeo-seeds
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector: {app.kubernetes.io/name: actorgeo, app.kubernetes.io/component: seed}
  ports:
    - {name: remoting, port: 7300, targetPort: remoting}
    - {name: blobs, port: 7301, targetPort: blobs}
---
# The API and the dashboard, on whichever seeds are ready.
apiVersion: v1
kind: Service
metadata:
  name: actorgeo
spec:
  selector: {app.kubernetes.io/name: actorgeo, app.kubernetes.io/component: seed}
  ports:
    - {name: https, port: 7380, targetPort: http}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: actorgeo-seed
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: actorgeo, app.kubernetes.io/component: seed}
