# Whoever reaches Redis can forge results, and whoever reaches Dask can run code, so only Sidesway's own pods may.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: sidesway-internal
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: sidesway}
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - podSelector:
            matchLabels: {app.kubernetes.io/name: sidesway}
  egress:
    - to:
        - podSelector:
            matchLabels: {app.kubernetes.io/name: sidesway}
    # DNS, to any address: NodeLocal DNSCache answers from the node, which no selector can name.
    - ports: [{port: 53, protocol: UDP}, {port: 53, protocol: TCP}]
    # OpenShift's DNS pods listen on another port.
    - to:
        - namespaceSelector:
            matchLabels: {kubernetes.io/metadata.name: openshift-dns}
      ports: [{port: 5353, protocol: UDP}, {port: 5353, protocol: TCP}]
