apiVersion: apps/v1
kind: Deployment
metadata:
  name: actorgeo-node
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: actorgeo, app.kubernetes.io/component: node}
  template:
    metadata:
      labels: {app.kubernetes.io/name: actorgeo, app.kubernetes.io/component: node}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      # A node drains for up to a minute, and then leaves the cluster.
      terminationGracePeriodSeconds: 95
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        runAsGroup: 1654
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: node
          image: actorgeo
          args:
            - node
            - --host=$(POD_IP)
            - --port=7300
            - --seeds=$(SEEDS)
            - --http=*:7380
            - --tls=/etc/actorgeo/tls
            - --threads=$(THREADS)
          env:
            - name: POD_IP
              valueFrom: {fieldRef: {fieldPath: status.podIP}}
            - name: THREADS
              valueFrom: {resourceFieldRef: {resource: requests.cpu}}
          envFrom:
            - configMapRef: {name: actorgeo-cluster}
          ports:
            - {name: remoting, containerPort: 7300}
            - {name: http, containerPort: 7380}
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
            failureThreshold: 9
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 5
            timeoutSeconds: 3
          # No CPU limit: throttling would hold back the heartbeats along with the arithmetic.
          resources:
            requests: {cpu: "2", memory: 1Gi}
            limits: {memory: 2Gi}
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
# A node with work is at 100%, so the nodes grow until some are idle.
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: actorgeo-node
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: actorgeo-node}
  minReplicas: 2
  maxReplicas: 32
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 50}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: actorgeo-node
spec:
  maxUnavailable: 50%
  selector:
    matchLabels: {app.kubernetes.io/name: actorgeo, app.kubernetes.io/component: node}
