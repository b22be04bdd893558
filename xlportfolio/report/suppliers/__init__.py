"""The result sheets and the page of `suppliers`."""
