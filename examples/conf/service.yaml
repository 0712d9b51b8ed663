features:
  newCheckout: false
rateLimit:
  perSecond: 5
