import type { WarningCode } from '../../system/warnings.js';

/**
 * Everything by which a browser can call a page later: events, callbacks, promises and streams.
 * `npm run census` prints what a browser has that is not here.
 *
 * A row gives an interface and its members, with `new` for the constructor. `DOM` stands for the events of
 * windows, documents and elements, and `self` for what windows and workers share.
 */
export type Members = Record<string, string>;

const BODY = 'arrayBuffer blob bytes formData json text';
const CODEC = 'new ondequeue';

// Under the clock

/** Promises that hold the clock for as long as a load may take, and settle in request order. */
export const LOADS: Members = {
  Cache: 'add addAll',
  FontFace: 'load',
  FontFaceSet: 'load',
  Response: BODY,
  WebAssembly: 'compileStreaming instantiateStreaming',
  Worklet: 'addModule',
};

/** Promises for work on another thread. They hold the clock, and settle in request order. */
export const WORK: Members = {
  self: 'createImageBitmap',
  AudioDecoder: 'flush isConfigSupported',
  AudioEncoder: 'flush isConfigSupported',
  BaseAudioContext: 'decodeAudioData',
  Blob: 'arrayBuffer bytes text',
  Cache: 'delete keys match matchAll put',
  CacheStorage: 'delete has keys match open',
  Clients: 'claim get matchAll',
  Clipboard: 'write writeText',
  CookieStore: 'delete get getAll set',
  CSSStyleSheet: 'replace',
  FileSystemDirectoryHandle: 'getDirectoryHandle getFileHandle removeEntry resolve',
  FileSystemFileHandle: 'createSyncAccessHandle createWritable getFile',
  FileSystemWritableFileStream: 'close seek truncate write',
  GPU: 'requestAdapter',
  GPUAdapter: 'requestDevice',
  GPUBuffer: 'mapAsync',
  GPUDevice: 'createComputePipelineAsync createRenderPipelineAsync popErrorScope',
  GPUQueue: 'onSubmittedWorkDone',
  GPUShaderModule: 'getCompilationInfo',
  IDBFactory: 'databases',
  ImageDecoder: 'decode isTypeSupported',
  MediaCapabilities: 'decodingInfo encodingInfo',
  MediaDevices: 'enumerateDevices',
  Navigator: 'getBattery',
  NavigatorUAData: 'getHighEntropyValues',
  OffscreenCanvas: 'convertToBlob',
  Permissions: 'query',
  Request: BODY,
  ServiceWorkerContainer: 'getRegistration getRegistrations',
  StorageManager: 'estimate getDirectory persisted',
  SubtleCrypto: `decapsulateBits decapsulateKey decrypt deriveBits deriveKey digest encapsulateBits encapsulateKey
    encrypt exportKey generateKey getPublicKey importKey sign unwrapKey verify wrapKey`,
  VideoDecoder: 'flush isConfigSupported',
  VideoEncoder: 'flush isConfigSupported',
  VideoFrame: 'copyTo',
  WebAssembly: 'compile instantiate',
};

/** Promises that hold the clock, but may wait for later work and so keep no order. */
export const UNORDERED_WORK: Members = {
  FileSystemFileHandle: 'move',
  FileSystemHandle: 'isSameEntry move queryPermission remove',
  ImageDecoder: 'completed',
  ImageTrackList: 'ready',
  NavigationPreloadManager: 'disable enable getState setHeaderValue',
  OfflineAudioContext: 'resume startRendering',
  ServiceWorkerGlobalScope: 'skipWaiting',
  ServiceWorkerRegistration: 'unregister update',
  StorageBucket: 'estimate expires getDirectory persisted setExpires',
  StorageBucketManager: 'delete keys open',
  SVGImageElement: 'decode',
};

/** Members that have a mock of their own, or that follow from one. */
const ADAPTED: Members = {
  self: `fetch onmessage onmessageerror requestAnimationFrame requestIdleCallback scroll scrollBy scrollTo
    setInterval setTimeout`,
  DOM: `onabort onanimationcancel onanimationend onanimationiteration onanimationstart onbeforeunload oncanplay
    oncanplaythrough onclose oncontentvisibilityautostatechange oncuechange ondurationchange onemptied onended onerror
    onload onloadeddata onloadedmetadata onloadstart onmessage onmessageerror onpagehide onpagereveal onpageshow
    onpageswap onpause onplay onplaying onpopstate onprogress onratechange onreadystatechange onresize onscroll
    onscrollend onscrollsnapchange onscrollsnapchanging onseeked onseeking onselect onselectionchange onstalled
    onsuspend ontimeupdate ontransitioncancel ontransitionend ontransitionrun ontransitionstart onunload onvolumechange
    onwaiting onwebkitanimationend onwebkitanimationiteration onwebkitanimationstart onwebkittransitionend`,
  AbortSignal: 'onabort',
  Animation: 'finished oncancel onfinish onremove ready',
  AudioContext: 'close resume setSinkId suspend',
  AudioDecoder: CODEC,
  AudioEncoder: CODEC,
  AudioScheduledSourceNode: 'onended',
  AudioWorkletNode: 'onprocessorerror',
  BaseAudioContext: 'onstatechange resume',
  Blob: 'stream textStream',
  BroadcastChannel: 'onmessage onmessageerror',
  Document: 'startViewTransition',
  Element: 'scroll scrollBy scrollIntoView scrollTo startViewTransition',
  EventSource: 'onerror onopen',
  FetchEvent: 'handled preloadResponse',
  FileReader: 'onabort onerror onload onloadend onloadstart onprogress',
  FileSystemDirectoryHandle: 'entries keys values',
  FontFace: 'loaded',
  FontFaceSet: 'onloading onloadingdone onloadingerror ready',
  HTMLCanvasElement: 'toBlob',
  HTMLImageElement: 'decode',
  HTMLMediaElement: 'play',
  HTMLVideoElement: 'requestVideoFrameCallback',
  IDBDatabase: 'onabort onclose onerror onversionchange',
  IDBOpenDBRequest: 'onblocked onupgradeneeded',
  IDBRequest: 'onerror onsuccess',
  IDBTransaction: 'onabort oncomplete onerror',
  IntersectionObserver: 'new',
  LockManager: 'query request',
  MediaQueryList: 'addListener onchange',
  MessagePort: 'onmessage onmessageerror',
  OfflineAudioContext: 'oncomplete suspend',
  ResizeObserver: 'new',
  Response: 'body textStream',
  Scheduler: 'postTask',
  ScriptProcessorNode: 'onaudioprocess',
  ServiceWorker: 'onerror onstatechange',
  ServiceWorkerContainer: 'oncontrollerchange onmessage onmessageerror ready register',
  ServiceWorkerGlobalScope: 'onactivate onfetch oninstall',
  ServiceWorkerRegistration: 'onupdatefound',
  SVGAnimationElement: 'onbegin onend onrepeat',
  TextTrack: 'oncuechange',
  TextTrackCue: 'onenter onexit',
  TextTrackList: 'onaddtrack onchange onremovetrack',
  VideoDecoder: CODEC,
  VideoEncoder: CODEC,
  ViewTransition: 'finished ready updateCallbackDone',
  VisualViewport: 'onresize onscroll onscrollend',
  WebSocket: 'onerror onopen',
  Worker: 'onerror onmessage onmessageerror',
  XMLHttpRequest: 'onreadystatechange',
  XMLHttpRequestEventTarget: 'onabort onerror onload onloadend onloadstart onprogress ontimeout',
};

// Warned of

/**
 * Promises and callbacks that may wait for a person, a device or a service. Most are refused at once in a recording, so
 * the clock waits only briefly, and a later result gives a warning.
 */
export const REQUESTS: Members = {
  self: 'getScreenDetails queryLocalFonts setResizable showDirectoryPicker showOpenFilePicker showSaveFilePicker',
  BackgroundFetchManager: 'fetch get getIds',
  Clients: 'openWindow',
  Clipboard: 'read readText',
  ClipboardItem: 'getType',
  CookieStoreManager: 'getSubscriptions subscribe unsubscribe',
  Credential: 'isConditionalMediationAvailable',
  CredentialsContainer: 'create get preventSilentAccess store',
  DataTransferItem: 'getAsFileSystemHandle getAsString',
  DeviceMotionEvent: 'requestPermission',
  DeviceOrientationEvent: 'requestPermission',
  Directory: 'getFiles getFilesAndDirectories',
  Document: `exitFullscreen exitPictureInPicture hasStorageAccess hasUnpartitionedCookieAccess mozCancelFullScreen
    requestStorageAccess`,
  DocumentPictureInPicture: 'requestWindow',
  Element: 'mozRequestFullScreen requestFullscreen requestPointerLock',
  EyeDropper: 'open',
  FileSystemDirectoryEntry: 'getDirectory getFile',
  FileSystemDirectoryReader: 'readEntries',
  FileSystemEntry: 'getParent',
  FileSystemFileEntry: 'file',
  FileSystemHandle: 'requestPermission',
  FileSystemObserver: 'observe',
  Geolocation: 'getCurrentPosition watchPosition',
  HID: 'getDevices requestDevice',
  HTMLMediaElement: 'setSinkId',
  HTMLVideoElement: 'requestPictureInPicture',
  IdleDetector: 'requestPermission start',
  ImageCapture: 'getPhotoCapabilities getPhotoSettings grabFrame takePhoto',
  Keyboard: 'getLayoutMap lock',
  LanguageDetector: 'availability create detect measureInputUsage',
  LanguageModel: 'append availability clone create measureContextUsage prompt',
  MediaDevices: 'getDisplayMedia getUserMedia selectAudioOutput',
  MediaStreamTrack: 'applyConstraints',
  Navigator: 'getInstalledRelatedApps requestMIDIAccess requestMediaKeySystemAccess runAdAuction',
  Notification: 'requestPermission',
  OffscreenCanvas: 'toBlob',
  PaymentRequest: `abort canMakePayment getSecurePaymentConfirmationCapabilities hasEnrolledInstrument
    securePaymentConfirmationAvailability show`,
  PeriodicSyncManager: 'getTags register unregister',
  PresentationRequest: 'getAvailability reconnect start',
  PublicKeyCredential: `getClientCapabilities isConditionalMediationAvailable
    isUserVerifyingPlatformAuthenticatorAvailable`,
  PushManager: 'getSubscription permissionState subscribe',
  RemotePlayback: 'prompt watchAvailability',
  ScreenOrientation: 'lock',
  Serial: 'getPorts requestPort',
  ServiceWorkerRegistration: 'getNotifications showNotification',
  SpeechRecognition: 'available install',
  StorageBucket: 'persist',
  StorageManager: 'persist',
  Summarizer: 'availability create measureInputUsage summarize',
  SyncManager: 'getTags register',
  Translator: 'availability create measureInputUsage translate',
  USB: 'getDevices requestDevice',
  WakeLock: 'request',
  WebGL2RenderingContext: 'makeXRCompatible',
  WebGLRenderingContext: 'makeXRCompatible',
  WindowClient: 'focus navigate',
  XRSystem: 'isSessionSupported requestSession',
};

/** Events that come in real time. One that reaches a listener after page time has moved gives a warning. */
export const LIVE_EVENTS: Members = {
  BackgroundFetchRegistration: 'onprogress',
  BatteryManager: 'onchargingchange onchargingtimechange ondischargingtimechange onlevelchange',
  CreateMonitor: 'ondownloadprogress',
  HIDDevice: 'oninputreport',
  IdleDetector: 'onchange',
  MediaRecorder: 'ondataavailable onerror onpause onresume onstart onstop',
  MIDIInput: 'onmidimessage',
  Notification: 'onclick onclose onerror onshow',
  Sensor: 'onactivate onerror onreading',
  ServiceWorkerGlobalScope: `onbackgroundfetchabort onbackgroundfetchfail onbackgroundfetchsuccess onperiodicsync onpush
    onsync`,
  SpeechRecognition: `onaudioend onaudiostart onend onerror onnomatch onresult onsoundend onsoundstart onspeechend
    onspeechstart onstart`,
  SpeechSynthesisUtterance: 'onboundary onend onerror onmark onpause onresume onstart',
};

/** Members that start something which runs in real time. Any use gives a warning. */
export const LIVE_SOURCES: Record<string, [WarningCode, subject: string]> = {
  'InstallEvent.addRoutes': ['real-time-worker', "A service worker's static route"],
  'LanguageModel.promptStreaming': ['real-time-stream', "The browser's language model"],
  'MediaStreamTrackProcessor.new': ['real-time-media', 'The reading of a live stream'],
  'PressureObserver.new': ['real-time-api', 'A PressureObserver'],
  'RTCPeerConnection.new': ['real-time-socket', 'A WebRTC connection'],
  'SharedWorker.new': ['real-time-worker', 'A shared worker'],
  'Summarizer.summarizeStreaming': ['real-time-stream', "The browser's language model"],
  'Translator.translateStreaming': ['real-time-stream', "The browser's language model"],
  'WebSocketStream.new': ['real-time-socket', 'A WebSocketStream'],
  'WebTransport.new': ['real-time-socket', 'A WebTransport connection'],
};

/** Members that belong to a live source, or whose own mock warns: sockets, Media Source, encrypted media and WebGPU. */
const WARNED_ELSEWHERE: Members = {
  self: 'onrtctransform',
  Atomics: 'waitAsync',
  EventSource: 'onmessage',
  GPUDevice: 'lost onuncapturederror',
  HTMLMediaElement: 'onencrypted onwaitingforkey setMediaKeys',
  MediaKeys: 'getStatusForPolicy setServerCertificate',
  MediaKeySession: 'close closed generateRequest load onkeystatuseschange onmessage remove update',
  MediaKeySystemAccess: 'createMediaKeys',
  MediaSource: 'onsourceclose onsourceended onsourceopen',
  MediaStream: 'onactive onaddtrack oninactive onremovetrack',
  MediaStreamTrack: 'oncapturehandlechange onended onmute onunmute',
  MediaStreamTrackProcessor: 'readable',
  PressureObserver: 'observe',
  RTCDataChannel: 'onbufferedamountlow onclose onclosing onerror onmessage onopen',
  RTCDtlsTransport: 'onerror onstatechange',
  RTCDTMFSender: 'ontonechange',
  RTCIceTransport: 'ongatheringstatechange onselectedcandidatepairchange onstatechange',
  RTCPeerConnection: `addIceCandidate createAnswer createOffer generateCertificate getIdentityAssertion getStats
    onaddstream onaddtrack onconnectionstatechange ondatachannel onicecandidate onicecandidateerror
    oniceconnectionstatechange onicegatheringstatechange onnegotiationneeded onremovestream onsignalingstatechange
    ontrack peerIdentity setLocalDescription setRemoteDescription`,
  RTCRtpReceiver: 'getStats',
  RTCRtpScriptTransformer: 'generateKeyFrame readable sendKeyFrameRequest',
  RTCRtpSender: 'getStats replaceTrack setParameters',
  RTCSctpTransport: 'onstatechange',
  SharedWorker: 'onerror',
  SourceBuffer: 'onabort onerror onupdate onupdateend onupdatestart',
  SourceBufferList: 'onaddsourcebuffer onremovesourcebuffer',
  WebSocket: 'onclose onmessage',
  WebSocketStream: 'closed opened',
  WebTransport: `closed createBidirectionalStream createUnidirectionalStream getStats incomingBidirectionalStreams
    incomingUnidirectionalStreams ready`,
  WebTransportBidirectionalStream: 'readable',
  WebTransportDatagramDuplexStream: 'readable',
  WebTransportReceiveStream: 'getStats',
  WebTransportSendStream: 'getStats',
};

// Harmless

/** Members that fire at once or in the next task, in response to something that the page or a step did. */
const PROMPT: Members = {
  self: 'onerror onrejectionhandled onunhandledrejection queueMicrotask',
  DOM: `onauxclick onbeforecopy onbeforecut onbeforeinput onbeforematch onbeforepaste onbeforetoggle onblur oncancel
    onchange onclick oncommand oncontextmenu oncopy oncut ondblclick ondrag ondragend ondragenter ondragexit ondragleave
    ondragover ondragstart ondrop onfocus onformdata onfullscreenchange onfullscreenerror ongotpointercapture
    onhashchange oninput oninvalid onkeydown onkeypress onkeyup onlostpointercapture onmousedown onmouseenter
    onmouseleave onmousemove onmouseout onmouseover onmouseup onmousewheel onmozfullscreenchange onmozfullscreenerror
    onpaste onpointercancel onpointerdown onpointerenter onpointerleave onpointerlockchange onpointerlockerror
    onpointermove onpointerout onpointerover onpointerrawupdate onpointerup onrejectionhandled onreset onsearch
    onsecuritypolicyviolation onselectstart onslotchange onstorage onsubmit ontoggle onunhandledrejection
    onwebkitfullscreenchange onwebkitfullscreenerror onwheel`,
  Clipboard: 'onclipboardchange',
  CloseWatcher: 'oncancel onclose',
  CookieStore: 'onchange',
  CustomElementRegistry: 'define getName whenDefined',
  Document: 'createExpression createNodeIterator createTreeWalker evaluate',
  EditContext: 'oncharacterboundsupdate oncompositionend oncompositionstart ontextformatupdate ontextupdate',
  EventTarget: 'addEventListener removeEventListener',
  MediaQueryList: 'removeListener',
  MutationObserver: 'new',
  NavigateEvent: 'intercept',
  Navigation: 'oncurrententrychange onnavigate onnavigateerror onnavigatesuccess',
  NavigationHistoryEntry: 'ondispose',
  NavigationPrecommitController: 'addHandler',
  NavigationTransition: 'committed finished',
  Observable: `catch every filter finally find first flatMap forEach inspect last map new reduce some subscribe switchMap
    toArray`,
  Scheduler: 'yield',
  ServiceWorkerGlobalScope: 'oncookiechange',
  Subscriber: 'addTeardown',
  TaskSignal: 'onprioritychange',
  TrustedTypePolicyFactory: 'createPolicy',
  XPathEvaluator: 'createExpression evaluate',
};

/** A stream has no timing of its own. It moves when its source does, and the source is classified separately. */
const STREAMS: Members = {
  CompressionStream: 'readable',
  DecompressionStream: 'readable',
  ReadableStream: 'cancel from new pipeThrough pipeTo tee values',
  ReadableStreamBYOBReader: 'cancel closed read',
  ReadableStreamDefaultReader: 'cancel closed read',
  Request: 'body textStream',
  TextDecoderStream: 'readable',
  TextEncoderStream: 'readable',
  TransformStream: 'new readable',
  WritableStream: 'abort close new',
  WritableStreamDefaultWriter: 'abort close closed ready write',
};

/** Members that need a person, a device, a permission or a change to the machine, none of which a recording has. */
const ABSENT: Members = {
  self: 'onlanguagechange onoffline ononline',
  DOM: `onafterprint onappinstalled onbeforeinstallprompt onbeforeprint onbeforexrselect oncontextlost oncontextrestored
    ondevicemotion ondeviceorientation ondeviceorientationabsolute onfreeze ongamepadconnected ongamepaddisconnected
    onlanguagechange onoffline ononline onprerenderingchange onresume onvisibilitychange`,
  AudioContext: 'onerror onsinkchange',
  BackgroundFetchRecord: 'responseReady',
  BackgroundFetchRegistration: 'abort match matchAll',
  BackgroundFetchUpdateUIEvent: 'updateUI',
  BeforeInstallPromptEvent: 'prompt userChoice',
  BrowserCaptureMediaStreamTrack: 'cropTo restrictTo',
  CaptureController: 'decreaseZoomLevel forwardWheel increaseZoomLevel onzoomlevelchange resetZoomLevel',
  CropTarget: 'fromElement',
  DevicePosture: 'onchange',
  DocumentPictureInPicture: 'onenter',
  FontData: 'blob',
  GamepadHapticActuator: 'playEffect pulse reset',
  HID: 'onconnect ondisconnect',
  HIDDevice: 'close forget open receiveFeatureReport sendFeatureReport sendReport',
  HTMLCameraElement: 'oncancel onerror ontrack',
  HTMLGeolocationElement: 'onlocation onpromptaction onpromptdismiss onvalidationstatuschange',
  HTMLMicrophoneElement: 'oncancel onerror ontrack',
  HTMLUserMediaElement: 'oncancel onerror onstream',
  HTMLVideoElement: 'onenterpictureinpicture onleavepictureinpicture',
  IdentityCredential: 'disconnect',
  IdentityProvider: 'getUserInfo resolve',
  LanguageModel: 'oncontextoverflow',
  LaunchQueue: 'setConsumer',
  MediaDevices: 'ondevicechange',
  MediaSession: 'setActionHandler setCameraActive setMicrophoneActive',
  MIDIAccess: 'onstatechange',
  MIDIPort: 'close onstatechange open',
  NavigatorManagedData: 'getManagedConfiguration onmanagedconfigurationchange',
  NetworkInformation: 'onchange',
  OffscreenCanvas: 'oncontextlost oncontextrestored',
  PaymentRequest: 'onpaymentmethodchange onshippingaddresschange onshippingoptionchange',
  PaymentRequestEvent: 'changePaymentMethod changeShippingAddress changeShippingOption openWindow',
  PaymentResponse: 'complete onpayerdetailchange retry',
  PermissionStatus: 'onchange',
  PictureInPictureWindow: 'onresize',
  PresentationAvailability: 'onchange',
  PresentationConnection: 'onclose onconnect onmessage onterminate',
  PresentationConnectionList: 'onconnectionavailable',
  PresentationReceiver: 'connectionList',
  PresentationRequest: 'onconnectionavailable',
  PushSubscription: 'unsubscribe',
  RemotePlayback: 'cancelWatchAvailability onconnect onconnecting ondisconnect',
  RestrictionTarget: 'fromElement',
  Screen: 'onchange onmozorientationchange',
  ScreenDetails: 'oncurrentscreenchange onscreenschange',
  ScreenOrientation: 'onchange',
  Serial: 'onconnect ondisconnect',
  SerialPort: 'close forget getSignals onconnect ondisconnect open readable setSignals',
  ServiceWorkerGlobalScope: `onabortpayment onbackgroundfetchclick oncanmakepayment onnotificationclick onnotificationclose
    onpaymentrequest onpushsubscriptionchange`,
  USB: 'onconnect ondisconnect',
  USBDevice: `claimInterface clearHalt close controlTransferIn controlTransferOut forget isochronousTransferIn
    isochronousTransferOut open releaseInterface reset selectAlternateInterface selectConfiguration transferIn transferOut`,
  VirtualKeyboard: 'ongeometrychange',
  WakeLockSentinel: 'onrelease release',
  WindowControlsOverlay: 'ongeometrychange',
  XRCubeLayer: 'onredraw',
  XRCylinderLayer: 'onredraw',
  XREquirectLayer: 'onredraw',
  XRFrame: 'createAnchor',
  XRHitTestResult: 'createAnchor',
  XRLightProbe: 'onreflectionchange',
  XRQuadLayer: 'onredraw',
  XRReferenceSpace: 'onreset',
  XRSession: `end initiateRoomCapture onend oninputsourceschange onselect onselectend onselectstart onsqueeze onsqueezeend
    onsqueezestart onvisibilitychange onvisibilitymaskchange requestAnimationFrame requestHitTestSource
    requestHitTestSourceForTransientInput requestLightProbe requestReferenceSpace`,
  XRSystem: 'ondevicechange',
};

/** Members for measuring, advertising and housekeeping, which give the page nothing to draw. */
const UNSEEN: Members = {
  CrashReportContext: 'initialize',
  Document: 'browsingTopics hasPrivateToken hasRedemptionRecord',
  FinalizationRegistry: 'new',
  Ink: 'requestPresenter',
  Navigator: `clearAppBadge clearOriginJoinedAdInterestGroups createAuctionNonce deprecatedReplaceInURN deprecatedURNToURL
    getInterestGroupAdAuctionData joinAdInterestGroup leaveAdInterestGroup setAppBadge`,
  NavigatorLogin: 'setStatus',
  PaymentManager: 'enableDelegations',
  Performance: 'onresourcetimingbufferfull',
  PerformanceObserver: 'new',
  Profiler: 'stop',
  PublicKeyCredential: 'signalAllAcceptedCredentials signalCurrentUserDetails signalUnknownCredential',
  ReportingObserver: 'new',
  SpeechSynthesis: 'onvoiceschanged',
  WorkerNavigator: 'clearAppBadge setAppBadge',
};

export type Class = 'clocked' | 'warned' | 'harmless';

export function entriesOf(members: Members): Array<[owner: string, member: string]> {
  return Object.entries(members).flatMap(([owner, names]) =>
    names.split(/\s+/).map((name): [string, string] => [owner, name]),
  );
}

/** Each `Interface.member` of the table, with its class. */
export function census(): Array<[member: string, Class]> {
  const classed = (kind: Class, ...groups: Members[]): Array<[string, Class]> =>
    groups.flatMap(entriesOf).map((entry) => [entry.join('.'), kind]);
  return [
    ...classed('clocked', LOADS, WORK, UNORDERED_WORK, ADAPTED),
    ...classed('warned', REQUESTS, LIVE_EVENTS, WARNED_ELSEWHERE),
    ...Object.keys(LIVE_SOURCES).map((member): [string, Class] => [member, 'warned']),
    ...classed('harmless', PROMPT, STREAMS, ABSENT, UNSEEN),
  ];
}
