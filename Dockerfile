FROM node:24-slim
WORKDIR /app
COPY package.json package-lock.json .npmrc ./
RUN npm ci --omit=dev && npm cache clean --force
COPY . .
USER node
ENV HOST=0.0.0.0 DATA_DIR=/home/node/data
EXPOSE 8080
ENTRYPOINT ["node", "scripts/bin.js"]
CMD ["api"]
