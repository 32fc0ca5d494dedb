"""A three-equation New Keynesian model, estimated by Bayesian methods through the Kalman filter."""
